import sys

import paramiko

host, port, known_hosts, verb, source, target = sys.argv[1:]
with paramiko.SSHClient() as ssh:
    ssh.load_host_keys(known_hosts)
    ssh.connect(host, int(port), "test", "test", look_for_keys=False, allow_agent=False)
    getattr(ssh.open_sftp(), verb)(source, target)
