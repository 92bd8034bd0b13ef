namespace LensScanner.Metrology;

/// <summary>The input cannot give a result. The message is one sentence, for the user, that names the place and the cause.</summary>
public class BadInputException(string message, Exception? cause = null) : Exception(message, cause);
