;;; eclipse-ssml's accents, phrases, pitch and pauses in Festival.
;;;
;;;   (eclipse_enable)     for English voices, until (eclipse_disable)
;;;   (voice_eclipse_nl)   Dutch; voice_eclipse_pt and voice_eclipse_en likewise

(defvar eclipse_model ""
  "eclipse_model
The name or path of the model. The empty string is the default model.")

(defvar eclipse_rate 1
  "eclipse_rate
The speech rate: a factor, or slow, medium or fast.")

(defvar eclipse_tune ""
  "eclipse_tune
natural or hats. The empty string is the voice's default.")

(defvar eclipse_lexicon ""
  "eclipse_lexicon
The path of a lexicon, or the empty string.")

(defvar eclipse_voice ""
  "eclipse_voice
Which of eclipse-ssml's voices gives voice_eclipse_nl and the like their sound. The empty string is eSpeak NG.")

(defvar eclipse_enabled nil)
(defvar eclipse_context "alone")  ; Within a file: "first", and then "next".

;; Festival does not tell a file its own name, but it holds the file open while it loads it.
(defvar eclipse_folder
  (or (getenv "ECLIPSE_SSML_FESTIVAL")
      (let ((note (make_tmp_filename)) (folder nil))
        (system (string-append
                 "for f in /proc/$PPID/fd/*; do readlink \"$f\"; done"
                 " | sed -n 's/[\\\\\"]/\\\\&/g; s|\\(.*\\)/eclipse.scm$|\"\\1\"|p' >" note
                 "; test -s " note " || echo \"\\\"$(eclipse-ssml festival-path)\\\"\" >" note))
        (set! folder (car (load note t)))
        (delete-file note)
        folder)))

(mapcar (lambda (name) (load (path-append eclipse_folder name)))
        '("eclipse_utterance.scm" "eclipse_engine.scm" "eclipse_bridge.scm" "eclipse_voices.scm"))

(define (eclipse_enable)
  "(eclipse_enable)
Give English voices eclipse-ssml's prosody. It lasts through a change of voice."
  (set! eclipse_enabled t))

(define (eclipse_disable)
  "(eclipse_disable)
Restore Festival's own prosody."
  (set! eclipse_enabled nil))

(define (eclipse_text_feature token name)
  (let ((value (item.feat token name)))
    (if (string-equal value "0") "" value)))

(define (eclipse_ask_about_text utt command arguments)
  (let ((file (fopen (eclipse_path "request") "w"))
        (context eclipse_context))
    (mapcar (lambda (setting end) (format file "%s" (string-append (or setting ""))) (putc end file))
            (list eclipse_model eclipse_rate eclipse_tune eclipse_lexicon eclipse_voice)
            '(31 31 31 31 30))
    (if (string-equal context "first") (set! eclipse_context "next"))
    (mapcar
     (lambda (token)
       (format file "%s%s%s%s"
               (eclipse_text_feature token "whitespace")
               (eclipse_text_feature token "prepunctuation")
               (item.name token)
               (eclipse_text_feature token "punc"))
       (putc 31 file))
     (utt.relation.items utt 'Token))
    (fclose file)
    (eclipse_ask (string-append command "\t" context arguments))))

(define (eclipse_tokens utt)
  "Give each of our words its own tokens, with its marks and with any features that a text mode has set."
  (let ((marked (eclipse_ask_about_text utt "marks" ""))
        (sources (mapcar item.features (utt.relation.items utt 'Token)))
        (place 0))
    (utt.relation.create utt 'Token)
    (mapcar
     (lambda (entry)
       (let ((token (eclipse_add_token utt entry)))
         (while (< place (nth 4 entry))
           (set! sources (cdr sources))
           (set! place (+ place 1)))
         (mapcar (lambda (feature)
                   (if (not (member_string (car feature) '("id" "name" "punc" "prepunctuation" "whitespace")))
                       (item.set_feat token (car feature) (cadr feature))))
                 (car sources))
         (mapcar (lambda (name value) (item.set_feat token name value))
                 '("eclipse_break" "eclipse_accent" "eclipse_tone")
                 (nth_cdr 5 entry))))
     marked)))

(define (eclipse_each_token utt action)
  "Call ACTION with each token and the words that Festival has expanded it to."
  (let ((token (utt.relation.first utt 'Token)))
    (while token
      (action token (apply append (mapcar (lambda (word) (if (item.relation word 'Word) (list word)))
                                          (item.daughters token))))
      (set! token (item.next token)))))

(define (eclipse_phrasify utt)
  (mapcar (lambda (word) (if (not (string-matches (item.name word) ".*[A-Za-z0-9].*")) (item.relation.remove word 'Word)))
          (utt.relation.items utt 'Word))
  (utt.relation.create utt 'Phrase)
  (eclipse_each_token
   utt
   (lambda (token words)
     (while words
       ;; The tagger takes some odd words for punctuation, and Pauses would drop those.
       (if (string-matches (item.feat (car words) "pos") "f?punc") (item.set_feat (car words) "pos" "nn"))
       (eclipse_add_to_phrase utt (car words) (if (cdr words) "NB" (item.feat token "eclipse_break")))
       (set! words (cdr words))))))

(define (eclipse_intonation utt)
  "An expanded token has its accent on its last word."
  (eclipse_create utt '(IntEvent Intonation))
  (eclipse_each_token
   utt
   (lambda (token words)
     (let ((rest (reverse words)))
       (while (and (cdr rest) (string-equal "'s" (item.name (car rest))))
         (set! rest (cdr rest)))
       (if rest
           (eclipse_add_events utt
                               (item.relation.daughters (car rest) 'SylStructure)
                               (item.feat token "eclipse_accent")
                               (item.feat token "eclipse_tone")))))))

(define (eclipse_take_timing utt command)
  (eclipse_write_segments utt (eclipse_path "request"))
  (let ((reply (eclipse_ask (format nil "%s\t%s\t%f" command current-voice
                                    (or (and (symbol-bound? 'int_lr_params)
                                             (cadr (assoc 'target_f0_mean int_lr_params)))
                                        0)))))
    (mapcar (lambda (segment end) (item.set_feat segment "end" end)) (utt.relation.items utt 'Segment) (car reply))
    (eclipse_add_targets utt (cadr reply))))

(define (eclipse_run utt modules)
  (mapcar (lambda (module) (set! utt ((eval (car module)) utt))) modules)
  utt)

(define (eclipse_english utt)
  (eclipse_tokens utt)
  (eclipse_run utt '((Token_POS) (Token) (POS)))
  (eclipse_phrasify utt)
  (eclipse_run utt '((Word) (Pauses)))
  (eclipse_intonation utt)
  (eclipse_run utt '((PostLex) (Duration)))
  (cond
   ((not (utt.relation.first utt 'Segment))  ; Nothing to say: a short silence.
    (Wave_Synth (eclipse_build utt '(0.05 (("" ("BB" "" "") nil 0.1)) ((0.05 100))))))
   ((and (string-equal "UniSyn" (Parameter.get 'Synth_Method)) (not (string-equal "natural" (or eclipse_tune ""))))
    (eclipse_take_timing utt "tune")
    (eclipse_rework (Wave_Synth utt) "space"))
   (t  ; Other methods make their own pitch and timing, so ours go on the sound.
    (eclipse_rework (eclipse_run utt '((Int_Targets) (Wave_Synth))) "retune"))))

(define (eclipse_rework utt command)
  (utt.save.wave utt (eclipse_path "sound.wav") 'riff)
  (eclipse_take_timing utt command)
  (eclipse_external utt))

(define (eclipse_external utt)
  "The synthesis method that takes the sound that the Python side has made."
  (utt.import.wave utt (eclipse_path "sound.wav"))
  utt)

;; Selecting a voice resets the methods, but not the utterance types. So that is where we step in.
(defvar eclipse_own_modules (cdr (assoc 'Tokens UttTypes)))

(define (eclipse_steers_english)
  (and eclipse_enabled (string-matches (Parameter.get 'Language) ".*[Ee]nglish")))

(define (eclipse_synthesise utt)
  (cond ((eclipse_own_language) (eclipse_own_voice utt))
        ((eclipse_steers_english) (eclipse_english utt))
        (t (eclipse_run utt eclipse_own_modules))))

(defUttType Text (Initialize utt) (Text utt) (eclipse_synthesise utt))
(defUttType Tokens (eclipse_synthesise utt))

;; A file is one text. Festival would also end an utterance at each abbreviation that it does not know,
;; so all but long paragraphs are left to us.
(defvar eclipse_own_tts_file tts_file)

(define (tts_file file mode)
  (let ((own_tree eou_tree))
    (if (or (eclipse_own_language) (eclipse_steers_english))
        (set! eou_tree
              (list '(n.whitespace matches ".*\n.*\n\\(.\\|\n\\)*") '((1))
                    (list '(lisp_max_num_tokens > 150) own_tree '((0))))))
    (set! eclipse_context "first")
    (unwind-protect
     (eclipse_own_tts_file file mode)
     (begin (set! eou_tree own_tree) (set! eclipse_context "alone") (error "the file could not be spoken")))
    (set! eou_tree own_tree)
    (set! eclipse_context "alone")))

(provide 'eclipse)
