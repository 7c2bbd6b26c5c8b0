from riskapp.model.fmeca_scales import numbered_scale


def test_a_rating_between_two_levels_counts_as_the_worse():
    rising, falling = (numbered_scale("Severity", 1, 4, reverse) for reverse in (False, True))
    assert rising.levels[rising.band(2.1)].value == 3
    assert falling.levels[falling.band(2.9)].value == 2
