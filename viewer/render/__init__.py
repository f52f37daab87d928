"""All drawing. One renderer serves the window, screenshots and tests."""
