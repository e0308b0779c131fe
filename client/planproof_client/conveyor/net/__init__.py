"""The Stochastic Batches Petri Net. It knows places, transitions, sensors and arcs, and nothing of tables.

Times are seconds, lengths metres, and amounts items.
"""
