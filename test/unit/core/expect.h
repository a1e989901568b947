/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * Assertions on results
 */

#pragma once

#include <string>
#include <vector>

#include <gtest/gtest.h>

#include <libcamera/formats.h>

#include "fake/board.h"

namespace libcamera::padwalk::fake {

using Strings = std::vector<std::string>;

template<typename Outcome>
testing::AssertionResult succeeded(const Outcome &outcome)
{
	return !outcome.code() ? testing::AssertionSuccess() : testing::AssertionFailure() << outcome.error().message;
}

inline testing::AssertionResult mentions(const std::string &text, const Strings &parts)
{
	for (const std::string &part : parts) {
		if (text.find(part) == std::string::npos)
			return testing::AssertionFailure() << '"' << text << "\" lacks \"" << part << '"';
	}
	return testing::AssertionSuccess();
}

/* Every test also checks that the drivers were treated well. */
class BoardTest : public testing::Test, public Board
{
protected:
	void TearDown() override
	{
		EXPECT_EQ(offences(), Strings());
		EXPECT_EQ(openFiles, 0U);
	}

	/* Lets \a reply answer one ioctl of one entity. */
	template<typename Argument, typename Reply>
	void answer(unsigned int entity, unsigned long request, const Reply &reply)
	{
		intercept = [=, other = intercept](unsigned int target, unsigned long call,
						   void *argument) -> std::optional<int> {
			if (target == entity && call == request)
				return reply(*static_cast<Argument *>(argument));
			return other ? other(target, call, argument) : std::nullopt;
		};
	}

	void fail(unsigned int entity, unsigned long request, int code)
	{
		answer<char>(entity, request, [code](char) { return code; });
	}
};

} /* namespace libcamera::padwalk::fake */
