"""What Collada and FBX share: Assimp reads both."""
