/* SPDX-License-Identifier: CC0-1.0 */
/*
 * c++ -std=c++20 list-formats.cpp $(pkg-config --cflags --libs padwalk)
 */

#include <iostream>

#include <padwalk/explore.h>

int main()
{
	using namespace libcamera::padwalk;

	const Exploration found = exploreCameras();

	for (const ExploredCamera &camera : found.cameras) {
		std::cout << camera.model << " (" << camera.id << ")\n";
		for (const ExploredFormat &format : camera.formats) {
			if (format.origin != ExploredFormat::Origin::Converted)
				std::cout << "  " << format.pixelFormat << ' ' << format.size << '\n';
		}
	}

	for (const std::string &reason : found.passedOver)
		std::cout << "Passed over: " << reason << '\n';
}
