"""Caswell, Naiman and Morin (1984): life cycles and precocity in the Matamek River."""
