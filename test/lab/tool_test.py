# SPDX-License-Identifier: LGPL-2.1-or-later
"""The padwalk command on every board that is up, against media-ctl, v4l2-ctl and the kernel."""

import re
import subprocess
import tempfile
import unittest

import boards
from boards import FULL
from harness import ask, for_each, main, padwalk, run


def state(board):
    script = [f'media-ctl -d {media} -p' for media in boards.media_nodes(board)]
    script += [f'v4l2-ctl -d {node} -l' + ' -V' * ('video' in node) for node in boards.device_nodes(board)]
    # The values of volatile controls change by themselves.
    return re.sub(r'value=\S+(?=.*volatile)', '', run('sh', '-c', ';'.join(script), status=None).out)


def settings(board):
    """The state, less what drivers work out for themselves."""
    text = re.sub(r'(?m)^.*(read-only|Colorspace|Transfer Function|Encoding|Quantization).*\n', '', state(board))
    return re.sub(r' (min=|max=|default=|colorspace:|xfer:|ycbcr:|quantization:)[-\w]+', '', text)


def starts(node):
    """The kernel's verdict. v4l2-ctl queues its buffers first, so that is final."""
    command = ['stdbuf', '-oL', 'v4l2-ctl', '-d', node, '--verbose', '--stream-mmap=4']
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True) as stream:
        verdict = next((line for line in stream.stdout if 'VIDIOC_STREAMON' in line), '')
        stream.terminate()
    return 'returned 0' in verdict


def fractions(rates):
    return sorted({round(rate, 2) for rate in rates})


def sizes_in(text):
    """Each size or range of v4l2-ctl's list, with the frame rates below it."""
    sizes = {}
    for entry in text.split('Size')[1:]:
        ends = re.findall(r'-?\d+x-?\d+', entry.splitlines()[0])
        low, high = ([int(number) % 2**32 for number in end.split('x')] for end in (ends[0], ends[-1]))
        if 0 not in high:
            key = tuple('x'.join(str(min(max(number, 1), 32768)) for number in end) for end in (low, high))
            sizes[key] = fractions(map(float, re.findall(r'([\d.]+)(?:-[\d.]+)? fps', entry) +
                                       re.findall(r'-([\d.]+) fps', entry)))
    return sizes


def listed_by_v4l2_ctl(pad):
    def query(*options):
        return run('v4l2-ctl', '-d', pad['node'], *options, status=None).out

    if pad['direction'] == 'node':
        text = query('--list-formats-ext') + query('--list-formats-meta') + query('--list-formats-meta-out')
        parts = re.split(r"\[\d+\]: '(.*?)'", text)[1:]
        return {name.replace(' ', ''): sizes_in(part) for name, part in zip(parts[::2], parts[1::2])}

    formats = {}
    for code in re.findall(r'0x[0-9a-f]{4}', query('--list-subdev-mbus-codes', pad['pad'])):
        where = f'pad={pad["pad"]},code={code}'
        formats[int(code, 16)] = sizes = sizes_in(query('--list-subdev-framesizes', where).replace('Range', ''))
        # A process for each size of each code would take minutes.
        for low, high in sizes:
            if low == high and (FULL or len(formats) == 1):
                text = query('--list-subdev-frameintervals', where + ',width={},height={}'.format(*low.split('x')))
                sizes[low, high] = fractions(map(float, re.findall(r'([\d.]+) fps', text)))
    return formats


def listed_by_padwalk(pad):
    node = pad['direction'] == 'node'
    return {entry['name' if node else 'code']: {
        (size['min'], size['max']): fractions(b / a for a, b in size['intervals'] if node or FULL or index == 0)
        for size in entry['sizes']} for index, entry in enumerate(pad['formats'])}


class EveryBoard(unittest.TestCase):
    maxDiff = None

    @for_each(boards.WITH_CAMERAS)
    def test_1_listing_changes_nothing(self, board):
        with boards.only(board):
            before = state(board)
            self.assertTrue(ask('formats')['cameras'])
            if FULL:
                padwalk('run', '--only', '--', 'cam', '-c1', '-I')
            self.assertEqual(state(board), before)

    @for_each(boards.WITH_CAMERAS)
    def test_2_pads_agree_with_v4l2_ctl(self, board):
        with boards.only(board):
            pads = [pad for device in ask('pads')['devices'] for pad in device['pads'] if pad['node']]
        self.assertTrue(pads)
        for pad in pads:
            self.assertEqual(listed_by_padwalk(pad), listed_by_v4l2_ctl(pad), f'{pad["entity"]}:{pad["pad"]}')

    @for_each(boards.WITH_CAMERAS)
    def test_3_script_makes_v4l2_ctl_start(self, board):
        with boards.only(board):
            for camera in ask('list')['cameras']:
                script = padwalk('script', camera['number']).out
                run('sh', stdin=script.encode())
                node = re.search(r'# To capture: v4l2-ctl -d (\S+)', script)[1]
                self.assertTrue(starts(node), script)
                padwalk('check', camera['number'], '--node', node)

    @for_each(boards.WITH_CAMERAS)
    def test_4_verify_restores_the_device(self, board):
        """It follows the scripts, as no driver can be put back to a format that was never set."""
        with boards.only(board):
            before = settings(board)
            padwalk('verify', '--sample', 2, '--frames', int(boards.gives_frames(board)))
            self.assertEqual(settings(board), before)


# Any client gets these. Both of Xilinx's drivers start the sensor; the largest frames use up contiguous memory.
KNOWN_WARNINGS = {'xilinx-ov5640': 'call_s_stream', 'vivid': 'mm/page_alloc.c'}


def kernel_warnings():
    return re.findall(r'.*(?:WARNING:|BUG:|Oops).*', run('dmesg').out)


class Sound(unittest.TestCase):
    @for_each(boards.WITH_CAMERAS)
    def test_offers_stream_without_a_warning_of_the_kernel(self, board):
        """'verify' fails an offer whose frame has the wrong size."""
        frames = int(boards.gives_frames(board))
        sample = ['--sample', 8, '--seed', boards.SEED] if boards.EVERY else ['--sample', 2, '--seed', 20]
        earlier = len(kernel_warnings())
        with boards.only(board):
            result = ask('verify', '--frames', frames, *([] if FULL else sample), status=None)

        print(f'# {board}: {result["passed"]} offers', 'give a frame' if frames else 'start')
        self.assertTrue(result['cameras'])
        for camera in result['cameras']:
            # The lab sends no signal to that input.
            silent = re.search('adv748x.*hdmi', camera['source'])
            expected = 'configure() failed: Link has been severed' if silent else ''
            self.assertEqual([offer for offer in camera['offers'] if (offer['problem'] or '') != expected], [])
            self.assertIn(board, camera['id'])
            self.assertTrue(camera['offers'], camera['id'])

        known = KNOWN_WARNINGS.get(board)
        self.assertEqual([line for line in kernel_warnings()[earlier:] if not known or known not in line], [])


class Check(unittest.TestCase):
    def expect(self, board, damage, attribute, link):
        with boards.only(board):
            node = ask('apply', 1, 'yuyv' if 'rkisp1' in board else 'uyvy', '640x480')['node']
            self.assertTrue(starts(node))
            run('sh', '-ec', damage.format(media=f'media-ctl -d {boards.media_nodes(board)[0]}', node=node))
            self.assertFalse(starts(node))

            problem = ask('check', 1, '--node', node, status=1)['pipelines'][0]['problems'][0]
            self.assertEqual(problem['attribute'], attribute)
            self.assertRegex(problem['link'], link)
            self.assertNotEqual(problem['sourceValue'], problem['sinkValue'])

            problems = ask('check', 1, '--node', node, status=1)['pipelines'][0]['problems']
            for command in dict.fromkeys(problem['command'] for problem in problems):
                run('sh', '-ec', command)
            padwalk('check', 1, '--node', node)
            self.assertTrue(starts(node))

    def test_size(self):
        self.expect('dcmipp-ov5640', '{media} -V \'"dcmipp_parallel":0[fmt:UYVY8_2X8/320x240]\'',
                    'size', 'ov5640.* -> .dcmipp_parallel')

    def test_code(self):
        self.expect('dcmipp-ov5640', '{media} -V \'"dcmipp_dump_postproc":0[fmt:YUYV8_2X8/640x480]\'',
                    'code', 'parallel.:1 -> .dcmipp_dump_postproc')

    def test_field(self):
        self.expect('dcmipp-ov5640', '{media} -V \'"dcmipp_dump_postproc":0[fmt:UYVY8_2X8/640x480 field:interlaced]\'',
                    'field', 'parallel.:1 -> .dcmipp_dump_postproc')

    def test_size_of_the_node(self):
        self.expect('sun6i-ov5640', 'v4l2-ctl -d {node} -v width=320,height=240', 'size', 'bridge.:1 -> .*capture')

    def test_side_branch_that_takes_no_bayer_data_is_unlinked(self):
        with boards.only('rkisp1-ov5640'):
            node = ask('apply', 1, 'sbggr8', '720p')['node']
            run('media-ctl', '-d', boards.media_nodes('rkisp1-ov5640')[0],
                '-l', '"rkisp1_isp":2->"rkisp1_resizer_selfpath":0[1]')
            self.assertFalse(starts(node))
            run('sh', stdin=padwalk('check', node, '--script').stdout)
            self.assertTrue(starts(node))

    def test_missing_link(self):
        self.expect('rkisp1-ov5640', '{media} -r', 'link', 'ov5640.* -> .rkisp1_isp')


class Tool(unittest.TestCase):
    def test_report_answers_as_the_devices_do(self):
        with boards.only('rkisp1-ov5640'), tempfile.NamedTemporaryFile() as report:
            padwalk('report', '-o', report.name)
            for words in (['paths'], ['formats'], ['pads', '--active'], ['check'], ['graph'],
                          ['explain', 1, 'nv12', '800x600@15'], ['script', 1, 'yuyv', '640x480']):
                live, read = (padwalk(*words, *more, status=None) for more in ([], ['--from', report.name]))
                self.assertTrue(live.out)
                # Who controls the picture depends on the machine, and is told for live cameras alone.
                of_devices = re.sub(r'\nIn libcamera, .*\n', '', live.out)
                self.assertEqual((read.out, read.returncode), (of_devices, live.returncode))

            # So do its handlers and its tuning file.
            live = ask('list')
            for key in ('pictureControl', 'handler', 'otherHandlers', 'tuningFile', 'tuningUsed', 'tuningUnused'):
                del live['cameras'][0][key]
            self.assertEqual(ask('list', '--from', report.name), live)
            table = padwalk('list').out.split('\n\n')[0].splitlines()
            without_handler = [line[:table[0].index('Handler')].rstrip() for line in table]
            self.assertEqual(padwalk('list', '--from', report.name).out.splitlines(), without_handler)

    @for_each(['apply', 'script'])
    def test_frame_rate_is_set(self, way):
        def set_up(*words):
            output = padwalk(way, 1, *words).stdout
            if way == 'script':
                run('sh', stdin=output)

        with boards.only('sun6i-ov5640'):
            set_up('uyvy', '640x480@30')
            set_up('uyvy', '640x480@15')
            self.assertIn('@1/15', boards.topology(boards.media_nodes('sun6i-ov5640')[0]))

        with boards.only('unicam-imx219'):
            rate = 15 if way == 'apply' else 20
            set_up('pRAA', f'1920x1080@{rate}')
            controls = ''.join(run('v4l2-ctl', '-d', node, '-l', status=None).out
                               for node in boards.device_nodes('unicam-imx219'))
            lines = 1080 + int(re.search(r'vertical_blanking.*value=(\d+)', controls)[1])
            self.assertAlmostEqual(182.4e6 / 3448 / lines, rate, delta=0.02)

    def test_explain_blames_the_node_that_lacks_the_format(self):
        with boards.only('isi-ov5640'):
            refusal = ask('explain', 1, 'uyvy', '640x480', status=1)['refusal']
        self.assertRegex(refusal, "capture':0 does not store UYVY")

    def test_verify_waits_for_frames(self):
        clock = boards.ROOT / 'sun6i-ov5640/frame_clock'
        with boards.only('sun6i-ov5640'):
            self.assertEqual(ask('verify', '--sample', 2)['passed'], 2)
            if FULL:
                clock.write_text('0')
                result = padwalk('verify', '--sample', 1, status=None)
                clock.write_text('1')
                self.assertEqual(result.returncode, 1)
                self.assertIn('no frame came', result.out)


class Hdmi(unittest.TestCase):
    def test_check_names_a_lost_or_changed_signal(self):
        register = boards.ROOT / 'unicam-tc358743/chip_register'

        def first_faults():
            dump = boards.topology(boards.media_nodes('unicam-tc358743')[0]).encode()
            return [ask('check', *words, stdin=dump, status=1)['pipelines'][0]['problems'][0]['attribute']
                    for words in ([], ['--from', '-'])]

        with boards.only('unicam-tc358743'):
            node = ask('apply', 1, 'uyvy')['node']
            try:
                register.write_text('f 8583 04')
                self.assertEqual(first_faults(), ['timings'] * 2)
                run('sh', stdin=padwalk('check', '--script').stdout)
                self.assertIn('1024/720', run('v4l2-ctl', '-d', node, '-V').out)
                self.assertTrue(starts(node))

                register.write_text('f 8520 01')
                self.assertEqual(first_faults(), ['signal'] * 2)
            finally:
                register.write_text('f 8520 8f')
                register.write_text('f 8583 05')

    def test_hdmi_bridge_says_what_it_lacks(self):
        register = boards.ROOT / 'unicam-tc358743/chip_register'
        with boards.only('unicam-tc358743'):
            self.assertIn('1280x720  60', padwalk('formats', 1, 'uyvy').out)
            register.write_text('f 8520 0')
            try:
                self.assertIn('has no EDID', padwalk('list').out)
                for node in boards.device_nodes('unicam-tc358743'):
                    run('v4l2-ctl', '-d', node, '--set-edid', 'type=hdmi', status=None)
                self.assertIn('has no signal', padwalk('apply', 1, status=7).err)
            finally:
                register.write_text('f 8520 8f')


main()
