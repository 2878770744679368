// The error numbers that calls give. They are Linux's on every profile and on every host, so on
// Linux they equal those of <cerrno>, and elsewhere they may not.
#pragma once

namespace timersim {

inline constexpr int kEPERM = 1;
inline constexpr int kESRCH = 3;
inline constexpr int kEINTR = 4;
inline constexpr int kEIO = 5;
inline constexpr int kEBADF = 9;
inline constexpr int kECHILD = 10;
inline constexpr int kEAGAIN = 11;
inline constexpr int kEFAULT = 14;
inline constexpr int kEBUSY = 16;
inline constexpr int kEINVAL = 22;
inline constexpr int kENOSYS = 38;
inline constexpr int kEOPNOTSUPP = 95;
inline constexpr int kENOTSUP = kEOPNOTSUPP;
inline constexpr int kETIMEDOUT = 110;
inline constexpr int kECANCELED = 125;

}  // namespace timersim
