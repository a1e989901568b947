#!/usr/bin/python3
# SPDX-License-Identifier: LGPL-2.1-or-later
"""One frame of the first camera, a mono one, as a NumPy array at a fixed exposure."""

import mmap
import select

import libcamera  # type: ignore
import numpy

manager = libcamera.CameraManager.singleton()
camera = manager.cameras[0]
camera.acquire()

configuration = camera.generate_configuration([libcamera.StreamRole.Viewfinder])
stream = configuration.at(0)
stream.pixel_format = libcamera.formats.R16
configuration.validate()
camera.configure(configuration)

allocator = libcamera.FrameBufferAllocator(camera)
allocator.allocate(stream.stream)
camera.start({libcamera.controls.AeEnable: False,
              libcamera.controls.ExposureTime: 2000,
              libcamera.controls.AnalogueGain: 1.0})

for buffer in allocator.buffers(stream.stream):
    request = camera.create_request()
    request.add_buffer(stream.stream, buffer)
    camera.queue_request(request)

select.select([manager.event_fd], [], [])
request = manager.get_ready_requests()[0]
plane = request.buffers[stream.stream].planes[0]
with mmap.mmap(plane.fd, plane.offset + plane.length, prot=mmap.PROT_READ) as memory:
    rows = numpy.frombuffer(memory[plane.offset:], '<u2').reshape(stream.size.height, -1)
image = rows[:, :stream.size.width]

print(image.shape, image.dtype, request.metadata[libcamera.controls.ExposureTime], 'us')
camera.stop()
camera.release()
