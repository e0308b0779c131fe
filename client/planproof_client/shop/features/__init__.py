"""The shop-floor rules, a module each.

A module's `install(shop)` hooks it into the machines and routes that use it, and leaves the others
as they are.
"""
