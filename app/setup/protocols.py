"""The paths of the FAST templates and the FIX dictionaries."""

from resources import path_of

TEMPLATES = path_of("fast/templates.xml")
QRI_DICTIONARY = path_of("fix/QRI.xml")
DICTIONARIES = path_of("fix/FIXT11.xml"), path_of("fix/FIX50SP2.xml")
