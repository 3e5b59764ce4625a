"""Files as people save or type them: encodings, separators, workbooks, numbers and dates."""
