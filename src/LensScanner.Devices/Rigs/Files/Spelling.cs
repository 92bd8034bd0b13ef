namespace LensScanner.Devices.Rigs.Files;

internal static class Spelling
{
    /// <summary>The end of a sentence about an unknown word: the word that was probably meant, or else all the choices.</summary>
    public static string Hint(string word, IReadOnlyCollection<string> choices)
    {
        var plain = Plain(word);
        var nearest = choices.MinBy(choice => Distance(plain, Plain(choice)));
        return nearest is not null && Distance(plain, Plain(nearest)) <= Math.Max(1, plain.Length / 3)
            ? $"did you mean \"{nearest}\"?"
            : $"the choices are {string.Join(", ", choices)}.";
    }

    private static string Plain(string word) => string.Concat(word.Where(char.IsLetterOrDigit).Take(40)).ToUpperInvariant();

    /// <summary>Edit distance, with two swapped neighbours as one edit.</summary>
    private static int Distance(string a, string b)
    {
        var edits = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                edits[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1, edits[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
                }
            }
        }

        return edits[a.Length, b.Length];
    }
}
