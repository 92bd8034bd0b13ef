namespace LensScanner.Devices.Rigs;

/// <summary>The rig file is wrong. The message is one sentence that names the file, the key and the cause.</summary>
internal sealed class RigFileException(string message, Exception? cause = null) : Exception(message, cause);
