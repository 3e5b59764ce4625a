"""JUnit XML, from any producer."""
