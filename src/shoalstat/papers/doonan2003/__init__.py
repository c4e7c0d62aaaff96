"""Doonan, Bull and Coombs (2003): star surveys, and the whole simulation study run again."""
