"""The Demeulemeester-Herroelen branch-and-bound. `tree.Tree` is the way in."""
