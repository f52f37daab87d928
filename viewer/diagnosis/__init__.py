"""Why two rotations differ, and the hard cases for a user's function."""
