"""One small reader for each program's export. Each finds rows of time and label, or returns None."""
