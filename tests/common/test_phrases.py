from cutset.common.phrases import distinct, first_few


def test_a_numbered_name_does_not_collide_with_one_that_is_given():
    assert distinct(["a", "a (2)", "a", "", "", "a (3)"]) == ["a", "a (2)", "a (3)", "", "", "a (3) (2)"]


def test_a_list_is_cut_only_if_it_is_too_long():
    assert [first_few(range(count), 2, str) for count in (2, 1202)] == ["0, 1", "0, 1 and 1,200 more"]
