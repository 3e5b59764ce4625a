"""GitHub and Jira, over HTTP."""
