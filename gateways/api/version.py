"""Sandown's version number. Every seat of a class must run the same version as its host."""

VERSION = "0.2.0"
