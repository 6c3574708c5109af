"""Models A1, A2, H1 and H2: who works where in each period, and where protectors are worn.

A *day* is one worker's row of location indices, with IDLE for a period spent elsewhere. A
location's *weight* is the dose of one period there. A *spell* is an unbroken stay at a location.
"""
