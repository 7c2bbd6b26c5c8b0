"""Fault trees as gate tables, Galileo and FTAP, and what every reader of trees shares."""
