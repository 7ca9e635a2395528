"""A second exact engine: lazy clause generation over start times, after Schutt, Feydy, Stuckey and Wallace.

It proves what the tree finds hard: projects with loose resources and many eligible activities.
"""
