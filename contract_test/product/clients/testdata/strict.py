"""Prints what Python's strict parser and python3-dkim object to in each mail of a folder, and how it reads."""
import email
import email.policy
import json
import pathlib
import sys

import dkim

folder, record = sys.argv[1:]
report = {}
for path in pathlib.Path(folder).iterdir():
    source = path.read_bytes()
    mail = email.message_from_bytes(source, policy=email.policy.strict)
    defects = []
    for part in mail.walk():
        defects += [f"{name}: {defect!r}" for name, value in part.items() for defect in value.defects]
        part.get_payload(decode=True)  # raises for a defect
    for line in source.split(b"\r\n"):
        if len(line) > (76 if b"=?utf-8?" in line else 998) or b"\r" in line or b"\n" in line:
            defects.append(f"the line {line[:100]!r}")
    report[path.name] = {
        "defects": defects,
        "subject": mail["Subject"],
        "files": [part.get_filename() for part in mail.walk() if part.get_filename()],
        "verified": "DKIM-Signature" in mail and dkim.verify(source, dnsfunc=lambda *_, **__: record.encode()),
    }
print(json.dumps(report))
