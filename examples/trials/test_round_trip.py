import zlib


def test_round_trip(reliability):
    for _ in range(500):
        message = reliability.random.randbytes(reliability.random.randrange(200))
        with reliability.trial():
            assert zlib.decompress(zlib.compress(message)) == message
