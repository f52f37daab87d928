"""Each kind of log file, read as a table of numbers. Nothing here knows what they mean."""
