# SPDX-License-Identifier: LGPL-2.1-or-later

install_subdir('padwalk', install_dir : padwalk_includedir)
