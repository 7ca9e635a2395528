"""The paper's representation: active schedules, their extra relations, and the distance between them."""
