;;; Voices whose words, phones and sound all come from eclipse-ssml: voice_eclipse_nl, _pt and _en.

(defvar eclipse_languages '((eclipse_nl "nl" dutch) (eclipse_pt "pt" portuguese) (eclipse_en "en" english)))

(define (eclipse_own_language)
  (cadr (assoc current-voice eclipse_languages)))

(define (eclipse_define_phones name phones)
  "With the features of Festival's own English set."
  (eval (list 'defPhoneSet name
              '((vc + -) (vlng s l d a 0) (vheight 1 2 3 0) (vfront 1 2 3 0) (vrnd + - 0)
                (ctype s f a n l r 0) (cplace l a p b d v g 0) (cvox + - 0))
              phones))
  (PhoneSet.silences '(pau)))

(define (eclipse_select name)
  (voice_reset)
  (eclipse_path "request")  ; Starts the Python side.
  (let ((language (assoc name eclipse_languages))
        (own_classes guess_pos))
    (let ((reply (eclipse_ask (string-append "phones\t" (cadr language)))))
      (if (not (member_string name (PhoneSet.list))) (eclipse_define_phones name (car reply)))
      (set! guess_pos (cadr reply)))
    (Parameter.set 'PhoneSet name)
    (PhoneSet.select name)
    (Parameter.set 'Language (nth 2 language))
    (Parameter.set 'Synth_Method 'eclipse_external)
    (set! current_voice_reset (lambda () (set! guess_pos own_classes)))
    (set! current-voice name)))

(define (eclipse_own_voice utt)
  (Wave_Synth
   (eclipse_build utt (eclipse_ask_about_text utt "speak" (string-append "\t" (eclipse_own_language))))))

(mapcar
 (lambda (language)
   (eval (list 'define (list (intern (string-append "voice_" (car language))))
               (list 'eclipse_select (list 'quote (car language)))))
   (proclaim_voice
    (car language)
    (list (list 'language (nth 2 language)) '(gender unknown) '(dialect none)
          '(description "One of eclipse-ssml's voices; the variable eclipse_voice says which."))))
 eclipse_languages)
