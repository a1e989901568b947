# SPDX-License-Identifier: LGPL-2.1-or-later
"""What 'padwalk check' answers for small dumps, each of which shows one kind of fault, or of none."""

import os
import re
import tempfile
import unittest
from pathlib import Path

from harness import DATA, SOURCE, ask, main, padwalk, run

RKISP1 = (DATA / 'rkisp1.txt').read_text()
BAYER = 'SRGGB10_1X10/1280x720'


def dump(name, *changes):
    """A change replaces the first occurrence of a text after the heading of an entity."""
    return changed((DATA / 'faults' / f'{name}.txt').read_text(), *changes)


def changed(text, *changes):
    for entity, old, new in changes:
        at = text.index(old, re.search(rf'- entity \d+: {entity}', text).start())
        text = text[:at] + new + text[at + len(old):]
    return text


def read(text, *words, **options):
    return ask(*words, '--from', '-', stdin=text.encode(), **options)


def shown(text, *words, **options):
    return padwalk(*words, '--from', '-', stdin=text.encode(), **options)


def pipeline(text, *words, status=1):
    found, = read(text, 'check', *words, status=status)['pipelines']
    return found


def attributes(found):
    return [problem['attribute'] for problem in found['problems']]


def notes(found):
    return '\n'.join(f'{note["message"]} {note["command"]}' for note in found['notes'])


def calls(script, replaced='none'):
    """Run a script, and return what each call that it makes sets. The node answers the replaced fourcc with YUYV."""
    stand_in = ('#!/bin/sh\nfor word; do [ "$word" = -V ] || setting=$word; done\nprintf "%s\\n" "$setting" >&2\n'
                f'printf "%s\\n" "$setting" | sed s/{replaced}/YUYV/\n')
    with tempfile.TemporaryDirectory() as directory:
        for name in ('media-ctl', 'v4l2-ctl'):
            Path(directory, name).write_text(stand_in)
            Path(directory, name).chmod(0o755)
        output = run('sh', stdin=script, cwd=directory, env={'PATH': f'{directory}:/bin'}).err
        assert sorted(os.listdir(directory)) == ['media-ctl', 'v4l2-ctl'], 'the script has made a file'
    return [line.replace(' field:none', '') for line in output.splitlines()]


def repairs(text, *words):
    return calls(shown(text, 'check', '--script', *words).stdout)


class Streams(unittest.TestCase):
    TEXT = dump('streams-not-followed')

    def test_each_camera_reaches_the_node_that_it_is_routed_to(self):
        self.assertEqual([[path['node'] for path in camera['paths'] if path['enabled']]
                          for camera in read(self.TEXT, 'paths')['devices'][0]['cameras']],
                         [['/dev/video0'], ['/dev/video1']])
        self.assertEqual([found['node'] for found in read(self.TEXT, 'check')['pipelines']],
                         ['/dev/video0', '/dev/video1'])

    def test_script_leaves_the_other_camera_alone(self):
        script = shown(self.TEXT, 'script', 2)
        self.assertEqual(calls(script.stdout), ['"rx":2 -> "capture b":0 [1]'])
        self.assertIn('# To capture: v4l2-ctl -d /dev/video1', script.out)

    def test_new_route_has_the_cameras_stream_and_keeps_the_others(self):
        for made in (repairs(self.TEXT, 2, '--node', '/dev/video2'),
                     calls(shown(self.TEXT, 'script', 2, '--node', '/dev/video2').stdout)):
            self.assertEqual(made[:4], ['"rx":3 -> "capture c":0 [1]', '"rx" [0/0 -> 1/0 [1], 0/1 -> 3/0 [1]]',
                                        f'"rx":0 [fmt:{BAYER}]', f'"rx":0/1 [fmt:{BAYER}]'])

    def test_formats_are_compared_per_stream(self):
        text = changed(self.TEXT, ('rx', f'stream:1 fmt:{BAYER}', 'stream:1 fmt:SRGGB10_1X10/640x480'))
        problem, = pipeline(text, 2)['problems']
        self.assertRegex(problem['message'], 'size .* in stream 1')
        self.assertEqual(repairs(text), [f'"rx":0/1 [fmt:{BAYER}]'])

    def test_route_that_nothing_feeds_stops_the_other_camera_too(self):
        text = changed(self.TEXT, ('joiner', '1/0 -> 2/1 [ACTIVE]', '1/0 -> 2/1 [INACTIVE]'))
        self.assertIn('sends no stream 1', pipeline(text, 1)['problems'][0]['message'])
        self.assertEqual(repairs(text, 1)[0], '"rx" [0/0 -> 1/0 [1]]')
        self.assertEqual(repairs(text, 2)[0], '"joiner 0-0030" [0/0 -> 2/0 [1], 1/0 -> 2/1 [1]]')

    def test_embedded_data_is_no_picture(self):
        path, = read(dump('metadata-pad-as-picture'), 'paths')['devices'][0]['cameras'][0]['paths']
        self.assertEqual((path['links'][0]['sourcePad'], path['node']), (0, '/dev/video0'))

    def test_embedded_data_is_validated_and_keeps_its_nameless_code(self):
        text = dump('metadata-pad-as-picture', ('rx', 'unknown/16384x1', 'unknown/8192x1'))
        self.assertEqual(repairs(text), ['pad=1,width=16384,height=1'])


class Remedies(unittest.TestCase):
    CARRIED = [f'"{name}":{pad} [fmt:{BAYER}]' for name in ('rx', 'dma') for pad in (0, 1)]
    NODE = ['pixelformat=RG10', 'width=1280,height=720']

    def test_disabled_link_hides_no_mismatch(self):
        text = dump('disabled-link-hides-formats')
        self.assertEqual(attributes(pipeline(text)), ['link', 'size', 'code', 'size', 'code'])
        self.assertEqual(repairs(text), ['"cam 1-0010":0 -> "rx":0 [1]', *self.CARRIED, *self.NODE])

    def test_sources_format_is_carried_down_the_whole_path(self):
        text = dump('remedies-disagree')
        self.assertEqual(repairs(text), self.CARRIED + self.NODE)
        self.assertEqual({problem['sourceValue'] for problem in pipeline(text)['problems']}, set(BAYER.split('/')))

    def test_effect_of_a_fault_is_no_second_fault(self):
        text = dump('disabled-link-hides-formats', ('cam', '[]', '[ENABLED]'), ('rx', '[]', '[ENABLED]'),
                    *[('dma', 'UYVY8_1X16/640x480', BAYER)] * 2)
        self.assertEqual(repairs(text), self.CARRIED[:2])

    def test_leftover_crop_is_named_and_reset(self):
        text = dump('stale-crop')
        problem, = pipeline(text)['problems']
        self.assertEqual((problem['attribute'], problem['sourceValue']), ('crop', '320x240'))
        self.assertIn("crop on 'isp':0", problem['message'])
        self.assertEqual(repairs(text), ['"isp":0 [crop:(0,0)/1280x720]', '"isp":1 [fmt:YUYV8_2X8/1280x720]'])

    def test_example_of_the_manual_is_what_the_tool_says(self):
        manual = (SOURCE / 'Documentation/getting-started.md').read_text()
        words, answer = re.search(r'(?s)\$ padwalk (check .*?)\n(.*?)```', manual).groups()
        self.assertEqual(padwalk(*words.split(), cwd=SOURCE, status=1).out, answer)

    def test_crop_that_the_next_pad_agrees_with_is_only_noted(self):
        found = pipeline(dump('stale-crop', ('scaler', '1280x720', '320x240')), status=0)
        self.assertIn("crop on 'isp':0 keeps only 320x240", notes(found))

    def test_isp_goes_on_converting_and_a_scaler_keeps_its_output(self):
        made = repairs(changed(RKISP1, ('ov5640', 'SBGGR8_1X8/2592x1944', 'SRGGB8_1X8/1920x1080')))
        self.assertEqual([re.sub(' colorspace.*', ']', call) for call in made], [
            '"rkisp1_isp":0 [fmt:SRGGB8_1X8/1920x1080]', '"rkisp1_isp":0 [crop:(0,0)/1920x1080]',
            '"rkisp1_isp":2 [crop:(0,0)/1920x1080]', '"rkisp1_isp":2 [fmt:YUYV8_2X8/1920x1080]',
            '"rkisp1_resizer_mainpath":0 [fmt:YUYV8_2X8/1920x1080]',
            '"rkisp1_resizer_mainpath":0 [crop:(0,0)/1920x1080]',
            '"rkisp1_resizer_mainpath":1 [fmt:YUYV8_2X8/640x480]'])

    def test_side_branch_is_validated_and_may_be_unlinked(self):
        text = changed(RKISP1, ('rkisp1_isp', 'selfpath":0 []', 'selfpath":0 [ENABLED]'))
        found = pipeline(text, '/dev/video3')
        self.assertIn('resizer_selfpath', found['problems'][0]['link'])
        self.assertIn('"rkisp1_resizer_selfpath":0 [0]', notes(found))

    def test_branch_from_another_pad_of_an_isp_with_parameters_is_validated(self):
        text = changed(RKISP1, ('rkisp1_isp', '4 pads', '5 pads'),
                       ('rkisp1_isp', '\t\t-> "rkisp1_resizer_selfpath":0 []\n', ''),
                       ('rkisp1_isp', '"rkisp1_stats":0 [ENABLED,IMMUTABLE]\n',
                        '"rkisp1_stats":0 [ENABLED,IMMUTABLE]\n\tpad4: Source\n'
                        '\t\t[fmt:YUYV8_2X8/2592x1944 field:none]\n\t\t-> "rkisp1_resizer_selfpath":0 [ENABLED]\n'),
                       ('rkisp1_resizer_selfpath', '"rkisp1_isp":2 []', '"rkisp1_isp":4 [ENABLED]'))
        self.assertIn('resizer_selfpath', pipeline(text, '/dev/video3')['problems'][0]['link'])

    def test_receiver_widens_samples_for_an_isp_that_is_set_to_16_bits(self):
        text = changed(RKISP1, ('rkisp1_isp', 'SBGGR8_1X8', 'SRGGB16_1X16'),
                       *[('rkisp1_csi', 'SRGGB10_1X10/800x600', 'SBGGR8_1X8/2592x1944')] * 2,
                       ('rkisp1_isp', '"rkisp1_csi":1 []', '"rkisp1_csi":1 [ENABLED]'),
                       ('rkisp1_csi', '"rkisp1_isp":0 []', '"rkisp1_isp":0 [ENABLED]'),
                       ('rkisp1_isp', '<- "ov5640 0-003c":0 [ENABLED]', ''), ('rkisp1_isp', '6 links', '5 links'),
                       ('ov5640', '"rkisp1_isp":0', '"rkisp1_csi":0'))
        self.assertEqual(repairs(text)[:2], ['"rkisp1_csi":1 [fmt:SBGGR16_1X16/2592x1944]',
                                             '"rkisp1_isp":0 [fmt:SBGGR16_1X16/2592x1944]'])

    def test_source_pad_that_was_left_behind_is_set(self):
        text = dump('remedies-disagree', ('rx', 'UYVY8_1X16/640x480', BAYER),
                    ('rx', 'UYVY8_1X16/640x480', 'SRGGB10_1X10/640x480'), *[('dma', 'UYVY8_1X16/1920x1080', BAYER)] * 2)
        self.assertEqual(repairs(text), [self.CARRIED[1]])

    def test_direct_path_is_named_beside_a_block_that_shows_only_yuv(self):
        found = pipeline(dump('bayer-into-yuv-block'))
        self.assertRegex(notes(found), r'direct path to .direct capture. \(/dev/video1\).*'
                         r'"scaler":0 \[0\].*"port":2 -> "direct capture":0 \[1\]')

    def test_sensor_that_gives_rgb_to_a_debayering_block_is_set_to_bayer(self):
        text = dump('stale-crop', ('cam', 'SRGGB10_1X10', 'RGB888_1X24'))
        self.assertEqual(repairs(text)[0], f'"cam 1-0010":0 [fmt:{BAYER}]')

    def test_source_without_a_signal_is_a_problem_that_no_script_repairs(self):
        text = dump('hdmi-no-signal')
        problem, = pipeline(text)['problems']
        self.assertEqual((problem['message'], problem['command']), ("'bridge 1-000f' has no signal", None))
        self.assertEqual(calls(shown(text, 'check', '--script', status=1).stdout), [])

    def test_timings_are_adopted_before_their_size_is_carried_down(self):
        text = dump('hdmi-no-signal', ('bridge', 'query:no-link', 'detect:BT.656/1120 1920x1080p30 (2200x1125)'))
        self.assertEqual(attributes(pipeline(text)), ['timings', 'size'])
        self.assertEqual(repairs(text)[:2], ['query', '"rx":0 [fmt:RGB888_1X24/1920x1080]'])


class NoClaim(unittest.TestCase):
    def test_pads_that_were_never_set(self):
        text = dump('unset-pads-0x0')
        self.assertRegex(notes(pipeline(text, status=0)), f'never set.*cannot tell from a dump.*"port":0 .fmt:{BAYER}')
        self.assertIn(': cannot tell\n', shown(text, 'check').out)
        self.assertEqual(repairs(text), [])

    def test_cut_dump(self):
        for answer in (shown(dump('cut-dump-blames-driver'), 'list').out,
                       shown(dump('cut-dump-blames-driver'), 'check', status=3).err):
            self.assertIn('cannot tell from a dump that is cut off', answer)
            self.assertNotIn('driver', answer)

    def test_enabled_path_that_leads_into_the_cut(self):
        text = re.sub(r'(?s)- entity 11:.*?(?=- entity 21)', '', dump('bayer-into-yuv-block'))
        self.assertIn("cut off where 'scaler' leads", notes(pipeline(text, status=0)))

    def test_pads_that_show_no_format(self):
        text = dump('remedies-disagree', *[('rx', '[fmt:UYVY8_1X16/640x480 field:none]', '')] * 2)
        self.assertIn(f'"dma":0 [fmt:{BAYER}', notes(pipeline(text, status=0)))

    def test_webcam(self):
        text = re.sub(r'.*(v4l-subdev|fmt:).*\n', '', dump('remedies-disagree'))
        self.assertIn('cannot tell from a dump', read(text, 'list')['cameras'][0]['notes'][0])

        webcam = text.replace('platform:demo', 'usb-0000:00:14.0-9')
        self.assertEqual(read(webcam, 'list')['cameras'][0]['notes'], [])
        self.assertEqual(pipeline(webcam, status=0)['notes'], [])

    def test_isp_that_is_fed_from_memory(self):
        text = dump('memory-fed-isp')
        self.assertRegex(shown(text, 'check').out, "pattern .*: not linked\n.*fed from memory, by 'reader'")
        self.assertEqual(repairs(text), [])
        self.assertEqual(repairs(text, 'pattern'), ['"reader":0 -> "isp":0 [0]', '"pattern":0 -> "isp":0 [1]'])

    def test_device_that_is_printed_twice(self):
        text = dump('same-device-twice')
        self.assertEqual(len(read(text, 'list')['cameras']), 1)
        self.assertIn('only the last print', shown(text, 'check').err)

    def test_quoted_part_does_not_replace_the_device(self):
        text = dump('remedies-disagree')
        quote = re.sub(r'(?m)^', '> ', text[text.index('- entity 6'):text.index('- entity 11')])
        self.assertEqual(read(text + quote, 'check', status=1), read(text, 'check', status=1))

    def test_two_devices_of_one_kind_stay_two(self):
        text = dump('stale-crop')
        other = re.sub(r'(video|subdev)', r'\g<1>1', text).replace('1-0010', '2-0010')
        self.assertEqual(len(read(text + other, 'list')['cameras']), 2)

    def test_unknown_driver_is_null(self):
        self.assertEqual(read(dump('json-unknown-driver'), 'list')['cameras'][0]['device'],
                         {'driver': None, 'model': None, 'media': None})


class Script(unittest.TestCase):
    # Both cameras are unlinked, and compete for the one pad.
    RIVALS = dump('memory-fed-isp', ('reader', 'type Node subtype V4L', 'type V4L2 subdev subtype Sensor'),
                  ('reader', 'video0', 'v4l-subdev7'), ('reader', '[ENABLED]', '[]'), ('isp', '[ENABLED]', '[]'))

    def test_changes_nothing_in_a_sound_set_up(self):
        self.assertEqual(repairs(RKISP1), [])

    def test_does_not_undo_one_camera_for_another(self):
        self.assertEqual(repairs(self.RIVALS), ['"pattern":0 -> "isp":0 [1]'])

    def test_second_input_with_another_format_is_unlinked(self):
        text = changed(self.RIVALS.replace('[]', '[ENABLED]'),
                       ('reader', 'Source\n', 'Source\n[fmt:UYVY8_2X8/640x480 field:none]\n'))
        self.assertEqual(repairs(text), ['"reader":0 -> "isp":0 [0]'])

    def test_names_stay_text(self):
        name = "a'$(touch x)`touch x`;\\ || touch x #"
        text = dump('disabled-link-hides-formats').replace('"rx"', f'"{name}"').replace(': rx', f': {name}')
        self.assertIn(f'"{name}":0 [fmt:{BAYER}]', repairs(text))
        commands = dict.fromkeys(problem['command'] for problem in pipeline(text)['problems'])
        self.assertEqual(calls('\n'.join(commands).encode()), repairs(text))

    def test_json_has_the_commands(self):
        text = dump('stale-crop')
        lines = [line for line in shown(text, 'check', '--script').out.splitlines()[2:] if not line.startswith('#')]
        self.assertEqual(read(text, 'check', '--script'), {'complete': True, 'commands': lines})


class CameraByNode(unittest.TestCase):
    TEXT = dump('streams-not-followed')

    def test_node_stands_for_the_camera_that_is_routed_to_it(self):
        for word in ('/dev/video1', 'video1', '/dev/v4l-subdev1'):
            found = pipeline(self.TEXT, word, status=0)
            self.assertEqual((found['number'], found['node']), (2, '/dev/video1'))

    def test_video_node_is_also_the_one_to_check(self):
        self.assertEqual(pipeline(RKISP1, '/dev/video4')['node'], '/dev/video4')

    def test_shared_node_gets_the_candidates(self):
        for word in ('/dev/video2', '/dev/v4l-subdev2'):
            self.assertRegex(shown(self.TEXT, 'check', word, status=2).err, '1: left.*2: right')


class ForeignCodes(unittest.TestCase):
    def test_two_that_differ_would_not_start(self):
        problem, = pipeline(dump('two-vendor-codes'))['problems']
        self.assertEqual((problem['sourceValue'], problem['sinkValue']), ('ACME_A_1X16', 'ACME_B_1X16'))
        pipeline(dump('two-vendor-codes').replace('ACME_B', 'ACME_A'), status=0)

    def test_name_is_used_in_the_repair(self):
        self.assertIn('"rx":0 [fmt:ACME_A_1X16/640x480]', repairs(dump('vendor-code')))
        self.assertIn('ACME_A_1X16/640x480', shown(dump('vendor-code'), 'graph', 1).out)

    def test_code_without_a_name_leaves_the_script_incomplete(self):
        text = dump('vendor-code').replace('ACME_A_1X16', 'unknown')
        self.assertFalse(read(text, 'check', '--script', status=1)['complete'])

    def test_two_without_a_name_are_no_all_clear(self):
        self.assertIn(': cannot tell', shown(re.sub(r'ACME_\w+', 'unknown', dump('two-vendor-codes')), 'check').out)


class PastedBeside(unittest.TestCase):
    GRAPH, _, OUTPUT = dump('node-format-pasted').partition('$ v4l2-ctl -d /dev/video0 --get-fmt-video\n')
    FITTING = OUTPUT.replace('640/480', '1280/720').replace('RG10', 'BA10')

    def test_format_of_the_node_is_checked_however_it_was_printed(self):
        planar = self.OUTPUT.replace('Capture:', 'Capture Multiplanar:').replace('\tBytes', '\tPlane 0 :\n\t Bytes')
        everything = 'Driver Info:\n\tDriver name : demo\nEntity Info:\n\tID : 0x6 (6)\n\tName : capture\nPriority: 2\n'
        for text in (dump('node-format-pasted'), self.GRAPH + self.OUTPUT, self.OUTPUT + self.GRAPH,
                     f'pi@a:~ $ sudo v4l2-ctl -V -d0\n{planar}{self.GRAPH}', self.GRAPH + everything + self.OUTPUT,
                     ('> ' + dump('node-format-pasted')).replace('\n', '\r\n> ')):
            found = pipeline(text)
            self.assertEqual((attributes(found), found['notes']), (['size', 'format'], []))
            self.assertEqual(repairs(text), ['width=1280,height=720,pixelformat=BA10,field=none'])

    def test_script_goes_on_to_the_packed_format_if_the_driver_replaces_the_other(self):
        script = shown(dump('node-format-pasted'), 'check', '--script', status=None).stdout
        self.assertEqual(re.findall(r'pixelformat=(\w+)', ' '.join(calls(script, replaced='BA10'))), ['BA10', 'pgAA'])

    def test_format_that_fits_ends_the_doubt(self):
        self.assertEqual(pipeline(self.GRAPH + self.FITTING, status=0)['notes'], [])

    def test_format_that_some_nodes_would_convert_to_is_no_all_clear(self):
        self.assertRegex(shown(self.GRAPH + self.FITTING.replace('BA10', 'YUYV'), 'check').out,
                         r'(?s): cannot tell\n.*makes YUYV of SGRBG10_1X10.*pixelformat=BA10')

    def test_format_of_another_node_or_moment_is_not_used(self):
        for text in (f'$ v4l2-ctl -d /dev/video7 -V\n{self.OUTPUT}',
                     f'$ v4l2-ctl --try-fmt-video=width=640\n{self.OUTPUT}',
                     f'{self.OUTPUT}$ v4l2-ctl -v width=1280,height=720\n', self.OUTPUT.partition('Pixel')[0]):
            self.assertIn('--get-fmt-video', notes(pipeline(self.GRAPH + text, status=0)))

    def test_kernel_that_refused_the_node_is_believed(self):
        for message in ("[   12.345678] demo 0.csi: Link 'rx':1 -> 'capture':0 failed validation: -32",
                        'Jan 01 10:00:00 pi kernel: demo 0.csi: Wrong width or height 640x480 (1280x720 expected)',
                        'demo 0.csi: Format mismatch!'):
            problem, = pipeline(f'{self.GRAPH}{message}\n')['problems']
            self.assertIn(': demo 0.csi: ', problem['message'])
            self.assertEqual(repairs(f'{self.GRAPH}{message}\n')[-1], 'width=1280,height=720')

    def test_kernel_that_contradicts_the_dump_leaves_it_open(self):
        for message in ('v4l2_subdev_link_validate_default: link was "cam0 1-0020":0 -> "rx":0',
                        "Pad 'rx':1 must be connected by an enabled link"):
            self.assertRegex(shown(f'{self.GRAPH}[ 1.5] demo: {message}\n', 'check').out,
                             r'(?s): cannot tell\n.*the kernel said')
        other = "[ 1.5] demo: Link 'isp':1 -> 'capture':0 failed validation: -32\n"
        self.assertIn('no problem found', shown(self.GRAPH + other, 'check').out)

    def test_spare_node_and_a_drawing_get_help(self):
        self.assertRegex(shown(dump('spare-node'), 'check', '/dev/video0', status=3).err,
                         "no sensor.* reaches /dev/video0 .*'cam0 1-0020' is on /dev/video1")
        self.assertRegex(shown(dump('print-dot'), 'check', status=6).err, "--print-dot.*'media-ctl -p'")


main()
