import numpy as np
import pytest

from igtree.network.weights import Quantised


def test_coarse_rows_take_half_a_byte_and_come_back_as_they_were():
    matrix = np.random.default_rng(0).normal(0, 0.3, (40, 64)).astype(np.float32)
    quantised = Quantised.of(matrix, coarse=slice(10, 30))
    arrays = quantised.arrays()
    assert arrays["codes"].nbytes + arrays["halves"].nbytes == 30 * 64
    back = Quantised.from_arrays(arrays, 40, 64)
    assert (back.codes == quantised.codes).all() and back.coarse == slice(10, 30)
    errors = np.square(back.rows() - matrix).mean(axis=1) / 0.3**2
    assert errors[10:30].mean() < 0.015 and np.delete(errors, slice(10, 30)).max() < 1e-4


@pytest.mark.parametrize("coarse", [[-1, 19], [10, 31], [30, 50], [30, 10], [10]])
def test_refuses_coarse_rows_that_do_not_fit(coarse):
    arrays = Quantised.of(np.ones((40, 64), np.float32), coarse=slice(10, 30)).arrays()
    with pytest.raises(ValueError):
        Quantised.from_arrays(arrays | {"coarse": np.array(coarse)}, 40, 64)
