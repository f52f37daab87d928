"""glTF 2 and GLB, after the Khronos glTF 2.0 specification and its extensions."""
