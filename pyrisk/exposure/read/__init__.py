"""Turns the study and the database into descriptions and notes."""
