"""The window: events become commands, commands change the scene, and the renderer draws it."""
