"""Lessons: their files, their running and scoring, and the learners' results."""
