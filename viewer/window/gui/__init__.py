"""What Dear ImGui draws round and over the scene. It holds no state but its own widgets'."""
