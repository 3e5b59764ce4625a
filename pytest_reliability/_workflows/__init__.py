"""The jobs that join the stages: loading, importing, publishing, and the Python interface.

May import every stage, but neither front end (_cli and _plugin).
"""
