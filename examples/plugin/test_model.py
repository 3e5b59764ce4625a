from reliability_example import TANH

from pytest_reliability import check_model


def test_the_model_is_sound():
    check_model(TANH)
