"""The release. Every seat of a class must run its host's."""

VERSION = "0.1.0"
