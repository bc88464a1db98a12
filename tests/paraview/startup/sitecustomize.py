"""Lets ParaView 5.11 load Python plugins for the tests. It imports a function that Python 3.11 has dropped."""
import inspect

vars(inspect).setdefault("getargspec", inspect.getfullargspec)
