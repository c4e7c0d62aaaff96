import joblib
import pytest

import shoalstat as ss
from shoalstat.simulate import monte_carlo


def replicates():
    def replicate(rng):  # nested, so that it travels to the workers by value
        z = ss.simulate.gaussian_field(range(20), ss.Spherical(1, 5), rng=rng, waves=50)
        if z[0] > 1:
            raise ss.InputError("the fit failed")
        return {"kriged": ss.krige(range(20), z, [2.5], ss.Linear(1)).estimate[0]}

    return replicate


def test_results_do_not_depend_on_workers_or_on_the_number_of_replicates():
    alone = monte_carlo(replicates(), 60, rng=3, workers=1)
    shared = monte_carlo(replicates(), 130, rng=3, workers=2)
    assert alone.to_frame().equals(shared.to_frame()[:60])
    assert monte_carlo(replicates(), 60, rng=4, workers=1).values != alone.values


def test_a_dask_cluster_gives_the_same_numbers():
    distributed = pytest.importorskip("distributed", reason="the dask extra is not installed")
    options = {
        "n_workers": 2,
        "threads_per_worker": 1,
        "host": "127.0.0.1",
        "dashboard_address": None,
    }
    with distributed.LocalCluster(**options) as cluster, distributed.Client(cluster) as client:
        with joblib.parallel_config(backend="dask"), distributed.get_task_stream(client) as stream:
            remote = monte_carlo(replicates(), 30, rng=3)
        assert stream.data
    assert remote.to_frame().equals(monte_carlo(replicates(), 30, rng=3, workers=1).to_frame())


def test_failures_are_counted_and_shown():
    study = monte_carlo(replicates(), 60, rng=3, workers=1)
    assert len(study.values) + len(study.failures) == len(study.to_frame()) == 60
    assert f"{len(study.failures)} × the fit failed" in study._repr_html_()


def test_a_fault_in_the_code_is_not_taken_for_a_failed_fit():
    with pytest.raises(ZeroDivisionError):
        monte_carlo(lambda rng: 1 / 0, 3, rng=0, workers=1)


def test_a_result_cannot_overwrite_the_column_of_failures():
    study = monte_carlo(lambda rng: {"failure": 3}, 2, rng=1, workers=1)
    with pytest.raises(ss.InputError, match="'failure'"):
        study.to_frame()
