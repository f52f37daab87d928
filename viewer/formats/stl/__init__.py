"""STL, ASCII and binary."""
