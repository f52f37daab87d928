"""Geomview's OFF, with its ST, C, N, 4 and n variants, as text or binary."""
