"""Studio lighting. Nothing here is imported until a scene asks for it."""
