import queue
import time


def test_queue_under_load(reliability):
    jobs = queue.SimpleQueue()
    deadline = time.monotonic() + 1
    with reliability.soak():
        while time.monotonic() < deadline:
            batch = [reliability.random.random() for _ in range(reliability.random.randint(1, 20))]
            with reliability.step(damage=len(batch)):  # the jobs lost, if this step fails
                for job in batch:
                    jobs.put(job)
                assert [jobs.get_nowait() for _ in batch] == batch
