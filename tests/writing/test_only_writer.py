import threading
from concurrent.futures import ThreadPoolExecutor

from eclipse_ssml.files import only_writer


def test_writers_take_turns_and_leave_no_lock_file(tmp_path):
    inside = threading.Lock()

    def write(number):
        with only_writer(tmp_path / "out"):
            assert inside.acquire(blocking=False)
            (tmp_path / "out" / str(number)).write_bytes(bytes(100_000))
            inside.release()

    with ThreadPoolExecutor(4) as threads:
        list(threads.map(write, range(40)))
    assert {path.name for path in (tmp_path / "out").iterdir()} == set(map(str, range(40)))
