"""An asyncio server answers after as many seconds as it is asked to. Its client waits an hour."""
import asyncio
import time


async def answer(reader: asyncio.StreamReader, writer: asyncio.StreamWriter) -> None:
    async for line in reader:
        await asyncio.sleep(int(line))
        writer.write(line)
    writer.close()


async def main() -> None:
    start = time.monotonic()
    server = await asyncio.start_server(answer, "127.0.0.1", 0)
    reader, writer = await asyncio.open_connection(*server.sockets[0].getsockname())
    for delay in b"1800\n", b"7200\n":
        writer.write(delay)
        try:
            await asyncio.wait_for(reader.readline(), 3600)
            print(f"answered at {time.monotonic() - start:.0f} s,", end=" ")
        except asyncio.TimeoutError:
            print(f"gave up at {time.monotonic() - start:.0f} s")
    writer.write_eof()
    await reader.read()


asyncio.run(main())
