"""Lets ParaView 5.11 load Python plugins for the tests: it imports a function that Python 3.11 lacks."""
import inspect

vars(inspect).setdefault("getargspec", inspect.getfullargspec)
