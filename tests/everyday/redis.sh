#!/bin/sh
# A key lives for an hour. The server listens on a Unix socket in the current folder.
ask() { redis-cli -s redis.socket "$@"; }

redis-server --port 0 --unixsocket redis.socket --save '' --hz 1 >redis.log &
sleep 1
ask set key value ex 3600 >/dev/null
sleep 3599
before=$(ask dbsize)
sleep 3
echo "$before key, then $(ask dbsize)"
ask shutdown
wait
