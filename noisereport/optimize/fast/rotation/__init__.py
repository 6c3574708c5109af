"""Models A1, A2, H1 and H2, by column generation over working days.

A *day* is one worker's row of post indices, with IDLE for a period at no post. A post's *weight*
is the dose of one period there. A *stay* is an unbroken run of periods at a post. *Untimed* days
say how many periods each worker spends at each post; *timed* days say which periods they are.
"""
