"""rodview: a mesh viewer that turns the model exactly."""
