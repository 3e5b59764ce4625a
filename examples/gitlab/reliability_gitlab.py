"""An example source, `gitlab:GROUP/PROJECT`. It reads GitLab's issues with the token in GITLAB_TOKEN."""

from urllib.parse import quote

from pytest_reliability import ReliabilityError, Source, hookimpl
from pytest_reliability.sources import Client, Ticket, TicketPages, from_environment, iso_moment

# Oldest first, so that an issue filed meanwhile does not shift the pages.
EVERY_ISSUE = {"scope": "all", "order_by": "created_at", "sort": "asc", "per_page": 100}


def ticket(issue):
    return Ticket(
        key=f"#{issue['iid']}",
        title=issue["title"],
        labels=tuple(issue["labels"]),
        created=iso_moment(issue["created_at"]),
        closed=iso_moment(issue.get("closed_at") or ""),
        is_open=issue["state"] != "closed",
        milestones=(issue["milestone"]["title"],) if issue.get("milestone") else (),
        url=issue["web_url"],
    )


def read(project, settings):
    token, name = from_environment("GITLAB_TOKEN"), f"gitlab:{project}"
    client = Client(settings.options["url"], settings, named_by="the option 'url'", token=token)
    with client, TicketPages(name, [token]) as pages:
        url, query = f"{client.base}/api/v4/projects/{quote(project, safe='')}/issues", EVERY_ISSUE
        while url:
            reply = client.send(url, query)
            if reply.status != 200:
                raise ReliabilityError(f"{name}: GitLab answered {reply.status}. Check the name and GITLAB_TOKEN.")
            pages.add(map(ticket, reply.body), reply.next_url)
            url, query = reply.next_url, None
    promised = int(reply.headers.get("X-Total") or 0)
    doubts = (f"GitLab counts {promised} issues but sent fewer. Try again.",) if len(pages.tickets) < promised else ()
    return pages.failure_data(settings, notes=("Read from GitLab's issues.",), doubts=doubts)


GITLAB = Source("gitlab", read, options={"url": "https://gitlab.com"})


@hookimpl
def reliability_sources():
    return [GITLAB]
