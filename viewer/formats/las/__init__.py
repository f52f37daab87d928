"""The ASPRS's LAS 1.1 to 1.4, and its compressed form LAZ, read by laspy and lazrs."""
