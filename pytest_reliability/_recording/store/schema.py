"""The history's tables, and the steps that bring an older file up to date."""

APPLICATION_ID = 0x70795265  # "pyRe"

# Step N turns version N into version N + 1. A released step never changes: add one.
MIGRATIONS: list[tuple[str, ...]] = [
    (
        "CREATE TABLE about (origin TEXT NOT NULL)",
        "INSERT INTO about VALUES (lower(hex(randomblob(16))))",
        # Test ids, messages and stacks recur in run after run, so each is kept once.
        "CREATE TABLE texts (id INTEGER PRIMARY KEY, text TEXT NOT NULL UNIQUE)",
        """CREATE TABLE runs (
            id INTEGER PRIMARY KEY,
            uid TEXT NOT NULL UNIQUE,
            origin TEXT NOT NULL,
            started REAL NOT NULL,
            position REAL NOT NULL,
            seconds REAL NOT NULL,
            revision TEXT,
            ci_run TEXT,
            scope TEXT NOT NULL,
            problem TEXT,
            tests BLOB NOT NULL,     -- zlib of little-endian int32: differences between successive text ids
            outcomes BLOB NOT NULL,  -- zlib of one byte for each of those tests
            details BLOB NOT NULL    -- zlib of JSON: failures, exposures, variants and tests left out, with texts by id
        )""",
    ),
    (
        "ALTER TABLE runs ADD COLUMN environment TEXT",
        "ALTER TABLE runs ADD COLUMN code TEXT",  # JSON
        "ALTER TABLE runs ADD COLUMN command TEXT",
        "ALTER TABLE runs ADD COLUMN by_path INTEGER NOT NULL DEFAULT 0",
        "ALTER TABLE runs ADD COLUMN toggled INTEGER NOT NULL DEFAULT 0",
    ),
]
