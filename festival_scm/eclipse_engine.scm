;;; Hands Festival's segments to Python. Also what `eclipse-ssml speak` runs for a Festival voice.

(define (eclipse_add_token utt token)
  "TOKEN is (NAME PUNCTUATION WORD PHONES ...), where WORD counts our words."
  (let ((item (utt.relation.append
               utt 'Token
               (list (car token)
                     (list '("whitespace" " ") '("prepunctuation" "") (list "eclipse_word" (+ 1 (nth 2 token))))))))
    (if (not (string-equal "" (nth 1 token))) (item.set_feat item "punc" (nth 1 token)))
    (if (not (string-equal "" (nth 3 token)))
        (lex.add.entry
         (list (car token) nil (lex.syllabify.phstress (read-from-string (string-append "(" (nth 3 token) ")"))))))
    item))

(define (eclipse_flag condition) (if condition 1 0))

(define (eclipse_write_segments utt path)
  "A line for each segment: its name, end and word, and whether it is a vowel, a sonorant and stressed."
  (let ((file (fopen path "w")))
    (mapcar
     (lambda (segment)
       (let ((vowel (string-equal "+" (item.feat segment "ph_vc"))))
         (format file "%s %f %d %d %d %d\n"
                 (item.name segment)
                 (item.feat segment "end")
                 (- (item.feat segment "R:SylStructure.parent.parent.R:Token.parent.eclipse_word") 1)
                 (eclipse_flag vowel)
                 (eclipse_flag (or vowel (member_string (item.feat segment "ph_ctype") '("n" "l" "r"))))
                 (eclipse_flag (and vowel (equal? 1 (item.feat segment "R:SylStructure.parent.stress")))))))
     (utt.relation.items utt 'Segment))
    (fclose file)))

(define (eclipse_write_voices path)
  (let ((file (fopen path "w")))
    (mapcar (lambda (name) (format file "%s\n" name)) (voice.list))
    (fclose file)))

(define (eclipse_record voice tokens rate level wave segments)
  "Synthesise TOKENS in Festival's own prosody, or on a LEVEL pitch where the voice allows it."
  (let ((utt (Utterance Tokens nil))
        (stretch nil)
        (options nil))
    (voice.select (intern voice))  ; Each recording starts from the voice's own settings.
    (utt.relation.create utt 'Token)
    (mapcar (lambda (token) (eclipse_add_token utt token)) tokens)
    (set! stretch (or (Parameter.get 'Duration_Stretch) 1))
    (set! options (and (symbol-bound? 'hts_engine_params) hts_engine_params))
    (Parameter.set 'Duration_Stretch (/ stretch rate))
    (set! hts_engine_params (cons (list "-r" rate) options))
    (if level
        (begin
          (Parameter.set 'Phrase_Method 'cart_tree)
          (set! phrase_cart_tree '((n.name is 0) ((BB)) ((NB))))
          (Parameter.set 'Int_Target_Method 'DuffInt)
          (set! duffint_params (list (list 'start level) (list 'end level)))))
    (utt.synth utt)
    (set! hts_engine_params options)
    (utt.save.wave utt wave 'riff)
    (eclipse_write_segments utt segments)))
