"""A small library for the demo to put bugs into."""


def mean(values):
    return sum(values) / len(values) if values else 0


def median(values):
    ordered = sorted(values)
    return (ordered[len(values) // 2] + ordered[(len(values) - 1) // 2]) / 2


def clamp(value, low, high):
    return max(low, min(value, high))


def initials(name):
    return "".join(word[0] for word in name.split())


def slug(title):
    return "-".join(title.lower().split())


def is_leap(year):
    return year % 4 == 0 and (year % 100 != 0 or year % 400 == 0)


def chunks(items, size):
    return [items[start : start + size] for start in range(0, len(items), size)]


def last(items):
    return items[-1] if items else None


def price(text):
    return float(text.strip("$ ").replace(",", ""))


def discount(total, percent):
    return total * (100 - min(percent, 100)) / 100


def pages(items, size):
    return -(-items // size)


def unique(items):
    return list(dict.fromkeys(items))


def extension(name):
    return name.rpartition(".")[2]


def clock(minutes):
    return f"{minutes // 60}:{minutes % 60:02}"


def country(code):
    return {"fr": "France", "jp": "Japan"}.get(code, "unknown")


def plural(number, word):
    return word if number == 1 else word + "s"


def overlaps(first, second):
    return first[0] < second[1] and second[0] < first[1]


def mask(card):
    return "*" * (len(card) - 4) + card[-4:]
