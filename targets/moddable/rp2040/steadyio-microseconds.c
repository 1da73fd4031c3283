/* The C half of the SDK's `microseconds` module. The SDK's own waits for a macro that its RP2040 build does not define. */
#include "xsmc.h"
#include "xsHost.h"

void xs_time_microseconds(xsMachine *the)
{
	xsmcSetNumber(xsResult, (xsNumberValue)time_us_64());
}
