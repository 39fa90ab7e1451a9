"""damage.py COUNT FILE COMMAND...: runs the command on damaged copies of the file, named by {}.

The command must take the file as it is, notice some of the damage, and neither crash nor hang.
"""

import random
import re
import subprocess
import sys
from pathlib import Path

WORDS = [b"", b"0", b"-1", b"255", b"65536", b"4294967296", b"1e99", b"null", b"[]", b"f" * 200]


def damage(data: bytes, draw: random.Random) -> bytes:
    # Headers are at the start.
    start = draw.randrange(min(len(data), draw.choice([64, len(data)])) + 1)
    size = 1 << draw.randrange(11)
    head, tail = data[:start], data[start:]
    source = draw.randrange(len(data) + 1)
    return draw.choice(
        [
            lambda: head + bytes(byte ^ 1 << draw.randrange(8) for byte in tail[:1]) + tail[1:],
            lambda: head + re.sub(rb"\w+", draw.choice(WORDS), tail, count=1),
            lambda: head + draw.choice([b"\0", b"\xff"]) * size + tail[size:],
            lambda: head + draw.randbytes(size) + tail,
            lambda: head + data[source : source + size] + tail,
            lambda: head + tail[size:],
            lambda: draw.choice([head, tail]),
        ]
    )()


def status_of(command: list[str], path: Path) -> int:
    words = [str(path) if word == "{}" else word for word in command]
    result = subprocess.run(words, capture_output=True, timeout=60, check=False)
    if result.returncode not in (0, 1, 2) or re.search(b"Sanitizer|runtime error", result.stderr):
        sys.exit(f"{words}: status {result.returncode}: {result.stderr[-2000:]!r}")
    return result.returncode


def main() -> None:
    count, original, command = int(sys.argv[1]), Path(sys.argv[2]), sys.argv[3:]
    undamaged = status_of(command, original)
    if undamaged == 2:
        sys.exit(f"{command} refuses {original}")
    noticed = 0
    for seed in range(count):
        draw = random.Random(seed)
        data = original.read_bytes()
        for _ in range(1 << seed % 4):
            data = damage(data, draw)
        copy = Path(f"seed-{seed}-{original.name}")
        copy.write_bytes(data)
        noticed += status_of(command, copy) != 0
        copy.unlink()
    if noticed == 0:
        sys.exit(f"{command} noticed no damage to {original}")


main()
