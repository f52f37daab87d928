"""PLY, ASCII and binary in both byte orders."""
