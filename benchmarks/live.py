"""Ten clients that watch, one that has stopped reading, and one that makes changes. Run it through benchmarks/live."""
import datetime
import http.client
import json
import socket
import subprocess
import sys
import threading
import time

fadectl, profile, recording, seconds = sys.argv[1:]
command = [fadectl, "run", profile, "--http=127.0.0.1:0", "--paused", "--record", recording, "--report=-"]
run = subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)
port = int(next(line for line in run.stderr if "listening" in line).split(":")[-1].strip("/\n"))


def post(action, **body):
    connection = http.client.HTTPConnection("127.0.0.1", port)
    connection.request("POST", "/api/" + action, json.dumps(body))
    return json.load(connection.getresponse())


def subscribe(link):
    stream = socket.create_connection(("127.0.0.1", port))
    stream.sendall(f"GET /api/events?link={link} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
    return stream


def watch(stream):
    while stream.recv(1 << 16):
        pass


stuck = subscribe("tx8:rx8")
for i in range(10):
    threading.Thread(target=watch, args=[subscribe(f"tx{i % 8 + 1}:rx{i // 8 + 1}")], daemon=True).start()
post("start")
time.sleep(2)
actions = [("pause", {}), ("step", {}), ("resume", {}), ("seek", {"time_s": 20}),
           ("change", {"link": "tx1:*", "loss_db": 7, "fading": "rdr"}), ("change", {"node": "tx1", "fading": "auto"})]
sent = []
for i in range(int(seconds) * 10):
    action, body = actions[i % len(actions)]
    sent.append((time.time(), post(action, **body)["frame"]))
    time.sleep(0.0973)
post("stop")
report = json.loads(run.communicate()[0])
zero = datetime.datetime.fromisoformat(report["started_at"][:26] + "+00:00").timestamp()
delays = sorted(1e3 * (zero + frame / 1e3 - asked) for asked, frame in sent)
print(f"{len(delays)} changes, from sending to effect, with a lead of 50 ms: median {delays[len(delays) // 2]:.1f} ms,",
      f"p99 {delays[len(delays) * 99 // 100]:.1f} ms, most {delays[-1]:.1f} ms")
print({key: report[key] for key in ("frames_applied", "frames_late", "frames_lost")},
      f"least margin {report['devices'][0]['queue_margin_ms']:.1f} ms")
print(subprocess.run([fadectl, "verify", recording], capture_output=True, text=True).stdout.splitlines()[-1])
