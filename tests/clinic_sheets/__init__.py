"""Invented clinic sheets whose truth is known, and a judge of how the command reads them.

Nothing here may take its words from `survdash`: the sheets must hold words that it does not know.
"""
