"""Overhead vehicle loops, after Nazzal and McGinnis: a simulation, their Markov chain, and an estimate."""
